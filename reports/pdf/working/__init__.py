"""What a reader needs to get from the monitored values to the result with a calculator.

All of it follows from the methodology's declarations and one calculation. It needs no database.
"""
