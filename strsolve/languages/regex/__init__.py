"""Extended regular expressions and their symbolic derivatives."""
