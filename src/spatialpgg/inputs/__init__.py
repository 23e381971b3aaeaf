"""What users type: numbers, names and YAML files, read strictly."""
