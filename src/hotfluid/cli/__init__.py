"""The command line: one file a command. Commands import the numerics only when they run, so that help is quick."""
