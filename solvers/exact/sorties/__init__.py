"""The linear program over sorties, solved by column generation."""
