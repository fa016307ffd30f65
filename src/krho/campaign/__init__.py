"""What the workflow's rules call: config → sources → tasks → batches → records → tables."""
