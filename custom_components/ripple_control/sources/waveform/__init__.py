"""The software receiver: telegrams straight from the mains waveform. Only `monitor` needs NumPy."""
