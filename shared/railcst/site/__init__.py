"""The public site: plain files, which a folder and the portal hold alike."""
