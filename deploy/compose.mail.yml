# Adds mail to docker-compose.yml. See docs/passwords.md.

# The directory sends notices, and login sends reset links.
x-mail: &mail
  environment:
    TENANTRY_SMTP_URL_FILE: /run/secrets/smtp-url
    TENANTRY_MAIL_FROM: ${TENANTRY_MAIL_FROM:?Set it to the sender of the mail.}
  secrets: [smtp-url]

services:
  directory: *mail
  login: *mail

secrets:
  smtp-url:
    file: ${TENANTRY_SMTP_URL_FILE:?Set it to a file that holds the URL of the mail server.}
