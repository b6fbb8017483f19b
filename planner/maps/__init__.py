"""The backgrounds of maps: a team's own tiles, kept in the database, and each member's choice."""
