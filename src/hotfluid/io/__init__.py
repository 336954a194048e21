"""Tables in and out, and plots."""
