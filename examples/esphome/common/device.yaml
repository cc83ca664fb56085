# What every example shares. Change the board to yours.
esphome:
  name: ${name}
  friendly_name: ${friendly_name}

esp32:
  variant: esp32
  framework:
    type: esp-idf

logger:

wifi:
  ssid: !secret wifi_ssid
  password: !secret wifi_password
  power_save_mode: none
  # A reboot would move a relay and restart its timers.
  reboot_timeout: 0s

ota:
  - platform: esphome
    encryption:
      key: !secret encryption_key
