"""The models: one residual Helmholtz energy a file. Also their derivatives, mixing rules and freezing line."""
