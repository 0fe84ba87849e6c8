"""Simple Dublin Core in XML, which every OAI-PMH repository offers."""
