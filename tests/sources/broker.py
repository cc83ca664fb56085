"""A real MQTT broker on the loopback interface, and a receiver that publishes to it."""

import asyncio
import socket
import subprocess

from paho.mqtt import client as paho, publish

HOST = "127.0.0.1"
TOPIC = "ripple/lines"


class Broker:
    def __init__(self, program, folder):
        with socket.socket() as probe:
            probe.bind((HOST, 0))
            self.port = probe.getsockname()[1]
        settings = folder / "mosquitto.conf"
        # Started by root, it would otherwise become a user who cannot write to the folder.
        settings.write_text(
            f"listener {self.port} {HOST}\nallow_anonymous true\nuser root\nset_tcp_nodelay true\n"
            f"persistence true\npersistence_location {folder}/\n"
        )
        self._command = [program, "-c", settings]
        self._process = None

    async def start(self):
        await asyncio.to_thread(self._launch)
        async with asyncio.timeout(15):
            while not self._answers():
                assert self._process.poll() is None, "mosquitto did not start"
                await asyncio.sleep(0.02)

    def _launch(self):
        self._process = subprocess.Popen(self._command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    def _answers(self):
        with socket.socket() as probe:
            return probe.connect_ex((HOST, self.port)) == 0

    def stop(self):
        self._process.terminate()
        self._process.wait()

    async def publish(self, payload, *, retain=False, topic=TOPIC):
        await asyncio.to_thread(publish.single, topic, payload, qos=1, retain=retain, hostname=HOST, port=self.port)

    async def lose_a_client(self, will):
        """Connect with a retained last will, and vanish without saying goodbye."""

        def connect_and_vanish():
            client = paho.Client(paho.CallbackAPIVersion.VERSION2)
            client.will_set(TOPIC, will, qos=1, retain=True)
            client.connect(HOST, self.port)
            while not client.is_connected():
                assert client.loop() == paho.MQTT_ERR_SUCCESS
            client.socket().close()

        await asyncio.to_thread(connect_and_vanish)
