# A water heater's relay, after the ripple relay. Never use it for machinery: it closes by itself.
# Closed is safe: the ripple relay still obeys the network.
substitutions:
  name: hot-water
  friendly_name: Hot water
  relay_pin: GPIO16
  at_power_on: ALWAYS_ON

packages:
  relay: !include common/relay.yaml
  # A hold outlasts a restart or an update, but not a Home Assistant that has died.
  keep_warm: !include { file: common/close-when-alone.yaml, vars: { after: 2h } }
