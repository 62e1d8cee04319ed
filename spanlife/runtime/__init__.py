"""What a run needs of its machine: workers, memory, the console and a folder to write in."""
