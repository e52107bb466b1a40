"""Files to the input layer. Imports run one way: formats, the layer, the checks, the readers, their choice."""
