terraform {
  required_providers {
    azuread = {
      source = "registry.terraform.io/hashicorp/azuread"
    }
  }
}

provider "azuread" {
  metadata_host = var.host
  use_cli       = false
  use_msi       = false
  use_oidc      = false
}

variable "host" {
  description = "The directory's host and port."
  type        = string
}

variable "updated" {
  description = "Turning this on changes the principal's SAML settings."
  type        = bool
  default     = false
}

resource "azuread_application" "wiki" {
  display_name    = "Wiki"
  identifier_uris = ["https://wiki.example/saml"]

  web {
    redirect_uris = ["https://wiki.example/saml/acs"]
    logout_url    = "https://wiki.example/saml/logout"
  }
}

resource "azuread_service_principal" "wiki" {
  client_id                     = azuread_application.wiki.client_id
  preferred_single_sign_on_mode = "saml"
  login_url                     = var.updated ? null : "https://wiki.example/login"

  saml_single_sign_on {
    relay_state = var.updated ? "/news" : "/home"
  }
}

resource "azuread_service_principal_token_signing_certificate" "wiki" {
  service_principal_id = azuread_service_principal.wiki.id
  display_name         = "CN=Wiki"
}

output "principal" {
  value = azuread_service_principal.wiki.object_id
}

output "thumbprint" {
  value = azuread_service_principal_token_signing_certificate.wiki.thumbprint
}

output "certificate" {
  value = nonsensitive(azuread_service_principal_token_signing_certificate.wiki.value)
}
