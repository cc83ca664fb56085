# Copy this to secrets.yaml, and replace every value.
wifi_ssid: my network
wifi_password: replace me
# Make one with: openssl rand -base64 32
encryption_key: replace me
# Only the tone detector needs these.
mqtt_broker: homeassistant.local
mqtt_username: ripple-tone
mqtt_password: replace me
