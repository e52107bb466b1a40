"""The process that runs dbt, its work folder, and the hand-over of inputs to it."""
