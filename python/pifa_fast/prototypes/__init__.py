"""From a measured prototype to what differs from its model, and how to put it right."""
