"""Lessons on the page: following one, writing one, printing one, and those of a department."""
