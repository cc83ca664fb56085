api:
  encryption:
    key: !secret encryption_key
  # A reboot would move a relay and restart its timers.
  reboot_timeout: 0s
