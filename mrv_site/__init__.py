import gc

# By default Python looks for cycles after every 700 new objects, which costs a fifth of the time
# of a start or of a PDF.
gc.set_threshold(50_000, 20, 20)
