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

variable "principal" {
  description = "The object id of the application's service principal."
  type        = string
}

variable "address" {
  description = "The base URL of the application's SCIM server."
  type        = string
}

variable "token" {
  description = "The bearer token that the SCIM server wants."
  type        = string
  sensitive   = true
}

variable "enabled" {
  description = "Turning this off pauses the job."
  type        = bool
  default     = true
}

resource "azuread_synchronization_secret" "wiki" {
  service_principal_id = "/servicePrincipals/${var.principal}"

  credential {
    key   = "BaseAddress"
    value = var.address
  }

  credential {
    key   = "SecretToken"
    value = var.token
  }
}

resource "azuread_synchronization_job" "wiki" {
  service_principal_id = azuread_synchronization_secret.wiki.service_principal_id
  template_id          = "scim"
  enabled              = var.enabled
}
