"""Files of robot poses, and the images that belong to them."""
