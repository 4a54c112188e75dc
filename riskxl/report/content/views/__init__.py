"""What a chart shows, whether it is drawn on a sheet or as a figure."""
