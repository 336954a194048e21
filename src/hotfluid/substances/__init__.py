"""What a fluid is made of: components, built-in species and fluid files. No model is involved."""
