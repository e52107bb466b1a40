"""Who is in a file, who was asked, and what looks odd: on the layer's columns, whatever the source."""
