"""What Today, the wall display and the API say of the plant, in the reader's language."""
