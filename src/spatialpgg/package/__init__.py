"""What the package knows of itself: digests of its code, compiled code, its commit, and the files that it ships."""
