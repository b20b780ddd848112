"""The replay page: records are kept in chapters, turned into frames, and saved as one file."""
