"""The jobs that are the same for every product, and the program that carries out any job."""
