"""The Share menu: links, names, files and handouts."""
