move_in:
  name: Set the house up
  description: Sets Ripple Control up through its forms, as far as that has not been done.
