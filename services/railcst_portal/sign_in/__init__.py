"""Who is at the console: sessions, and the OpenID provider."""
