"""Who is who: what each source says of a person, and which of them are the same."""
