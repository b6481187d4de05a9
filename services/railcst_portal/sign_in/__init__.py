"""Who is at the console: sessions, unsent forms, and the OpenID provider."""
