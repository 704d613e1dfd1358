"""What travels to the browser and back, and the scripts that run there."""
