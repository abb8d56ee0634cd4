"""From results to a document tree, worded by the templates in templates/prose."""
