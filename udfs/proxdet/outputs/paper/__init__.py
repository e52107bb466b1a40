"""The manuscript: a draft, in Word, of the sections of a paper that follow from the data."""
