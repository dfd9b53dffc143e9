"""GenApi XML, written from feature declarations and read into a node map."""
