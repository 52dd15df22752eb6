"""The REST API, its tokens and its reference page. docs/api.md has what it promises."""
