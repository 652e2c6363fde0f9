"""Rule sets: the tables (`tables`), their use on a batch (`decide`) and the reason in words (`explain`)."""
