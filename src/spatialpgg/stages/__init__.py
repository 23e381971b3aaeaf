"""One module for each rule of the workflow. A rule reruns when the digest of its module, with its imports, changes."""
