@rem The npm scripts start with "exec", so that signals reach Node and not a shell. This stands in for it on Windows.
@%*
