"""What the installed package has beside its source: its compiled code, and the files that it ships."""
