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

variable "group" {
  description = "The id of a group."
  type        = string
}

variable "updated" {
  description = "Turning this on changes every resource."
  type        = bool
  default     = false
}

resource "azuread_named_location" "office" {
  display_name = var.updated ? "Head office" : "Office"

  ip {
    ip_ranges = var.updated ? ["198.51.100.0/24"] : ["192.0.2.0/24", "2001:db8::/32"]
    trusted   = !var.updated
  }
}

data "azuread_named_location" "office" {
  display_name = azuread_named_location.office.display_name
  depends_on   = [azuread_named_location.office]
}

output "ranges" {
  value = data.azuread_named_location.office.ip[0].ip_ranges
}

resource "azuread_conditional_access_policy" "away" {
  display_name = "Second factor away from the office"
  state        = var.updated ? "enabled" : "enabledForReportingButNotEnforced"

  conditions {
    client_app_types = var.updated ? ["browser", "mobileAppsAndDesktopClients"] : ["all"]

    users {
      included_users  = ["All"]
      excluded_users  = ["GuestsOrExternalUsers"]
      excluded_groups = var.updated ? [] : [var.group]
    }

    applications {
      included_applications = ["All"]
    }

    locations {
      included_locations = ["All"]
      excluded_locations = [azuread_named_location.office.object_id]
    }
  }

  grant_controls {
    operator          = "OR"
    built_in_controls = ["mfa"]
  }

  # The update takes this block away.
  dynamic "session_controls" {
    for_each = var.updated ? [] : [1]
    content {
      sign_in_frequency        = 8
      sign_in_frequency_period = "hours"
    }
  }
}

resource "azuread_conditional_access_policy" "administrators" {
  display_name = "Administrators sign in often"
  state        = "enabled"

  conditions {
    client_app_types = ["all"]

    users {
      included_roles = ["62e90394-69f5-4237-9190-012177145e10"]
    }

    applications {
      included_applications = ["00000003-0000-0000-c000-000000000000"]
    }

    dynamic "locations" {
      for_each = var.updated ? [] : [1]
      content {
        included_locations = ["All"]
        excluded_locations = ["AllTrusted"]
      }
    }
  }

  session_controls {
    sign_in_frequency          = var.updated ? null : 1
    sign_in_frequency_period   = var.updated ? null : "days"
    sign_in_frequency_interval = var.updated ? "everyTime" : "timeBased"
  }
}

resource "azuread_conditional_access_policy" "registration" {
  display_name = "Guests add no methods"
  state        = var.updated ? "disabled" : "enabled"

  conditions {
    client_app_types = ["all"]

    users {
      included_users = ["GuestsOrExternalUsers"]
    }

    applications {
      included_user_actions = ["urn:user:registersecurityinfo"]
    }
  }

  grant_controls {
    operator          = "OR"
    built_in_controls = ["block"]
  }
}
