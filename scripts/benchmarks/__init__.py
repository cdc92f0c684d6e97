"""Speed, side by side with peers. Each function yields the lines of a Markdown table in docs/performance.md."""
