"""Reading and writing the files that mpkpc stores."""
