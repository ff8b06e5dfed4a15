locals {
  read_scope  = "5c09e000-0000-4000-8000-000000000001"
  write_scope = "5c09e000-0000-4000-8000-000000000002"
  viewer_role = "401e0000-0000-4000-8000-000000000001"
  editor_role = "401e0000-0000-4000-8000-000000000002"
}

# This application is described in one resource.
resource "azuread_application" "portal" {
  display_name                 = var.updated ? "Staff portal" : "Portal"
  description                  = "Where the staff sign in"
  identifier_uris              = ["api://portal.${local.domain}"]
  owners                       = var.updated ? [azuread_user.ada.object_id] : [local.caller]
  group_membership_claims      = ["SecurityGroup"]
  marketing_url                = var.updated ? null : "https://portal.test/about"
  support_url                  = "https://portal.test/help"
  service_management_reference = "CMDB-7"
  prevent_duplicate_names      = true
  logo_image                   = "R0lGODlhAQABAAAAACwAAAAAAQABAAACAkQBADs=" # one pixel

  oauth2_post_response_required = !var.updated

  api {
    requested_access_token_version = 2

    oauth2_permission_scope {
      id                         = local.read_scope
      value                      = var.updated ? "Pages.View" : "Pages.Read"
      admin_consent_display_name = "Read pages"
      admin_consent_description  = "Reads the portal's pages."
    }
  }

  app_role {
    id                   = local.viewer_role
    value                = "Viewer"
    display_name         = var.updated ? "Page viewer" : "Viewer"
    description          = "Views pages."
    allowed_member_types = ["User"]
  }

  app_role {
    id                   = local.editor_role
    display_name         = "Visitor"
    description          = "Signs in, with no role in the token."
    allowed_member_types = ["User"]
  }

  optional_claims {
    id_token {
      name = "email"
    }
  }

  required_resource_access {
    resource_app_id = local.graph.client_id

    resource_access {
      id   = local.graph.oauth2_permission_scope_ids["User.Read"]
      type = "Scope"
    }
  }

  web {
    homepage_url  = "https://portal.test/"
    redirect_uris = [var.updated ? "https://portal.test/signed-in" : "https://portal.test/reply"]

    implicit_grant {
      id_token_issuance_enabled = !var.updated
    }
  }

  single_page_application {
    redirect_uris = ["https://portal.test/spa"]
  }
}

resource "azuread_service_principal" "portal" {
  client_id                     = azuread_application.portal.client_id
  app_role_assignment_required  = var.updated
  owners                        = [local.caller]
  login_url                     = "https://portal.test/start"
  notification_email_addresses  = ["ops@portal.test"]
  preferred_single_sign_on_mode = "oidc"

  feature_tags {
    enterprise = true
  }

  saml_single_sign_on {
    relay_state = "/home"
  }
}

resource "azuread_app_role_assignment" "readers" {
  resource_object_id  = azuread_service_principal.portal.object_id
  principal_object_id = azuread_group.readers.object_id
  app_role_id         = local.viewer_role
}

resource "azuread_service_principal_delegated_permission_grant" "portal" {
  service_principal_object_id          = azuread_service_principal.portal.object_id
  resource_service_principal_object_id = local.graph.object_id
  claim_values                         = var.updated ? ["openid", "User.Read"] : ["openid"]
}

# This one is put together from a resource for each part.
resource "azuread_application_registration" "worker" {
  display_name = "Worker"
  notes        = var.updated ? "Runs hourly" : "Runs nightly"
}

resource "azuread_application_owner" "worker" {
  application_id  = azuread_application_registration.worker.id
  owner_object_id = azuread_user.ada.object_id
}

resource "azuread_application_identifier_uri" "worker" {
  application_id = azuread_application_registration.worker.id
  identifier_uri = "api://worker.${local.domain}"
}

resource "azuread_application_redirect_uris" "worker" {
  application_id = azuread_application_registration.worker.id
  type           = "PublicClient"
  redirect_uris  = [var.updated ? "worker://signed-in" : "worker://reply"]
}

resource "azuread_application_fallback_public_client" "worker" {
  application_id = azuread_application_registration.worker.id
}

resource "azuread_application_app_role" "worker" {
  application_id       = azuread_application_registration.worker.id
  role_id              = local.editor_role
  value                = "Editor"
  display_name         = "Editor"
  description          = var.updated ? "Edits all jobs." : "Edits jobs."
  allowed_member_types = ["Application"]
}

resource "azuread_application_permission_scope" "worker" {
  application_id             = azuread_application_registration.worker.id
  scope_id                   = local.write_scope
  value                      = "Jobs.Write"
  admin_consent_display_name = "Write jobs"
  admin_consent_description  = var.updated ? "Writes all jobs." : "Writes jobs."
}

resource "azuread_application_pre_authorized" "worker" {
  application_id       = azuread_application_registration.worker.id
  authorized_client_id = azuread_application.portal.client_id
  permission_ids       = [azuread_application_permission_scope.worker.scope_id]
}

resource "azuread_application_known_clients" "worker" {
  application_id   = azuread_application_registration.worker.id
  known_client_ids = [azuread_application.portal.client_id]
}

resource "azuread_application_api_access" "worker" {
  application_id = azuread_application_registration.worker.id
  api_client_id  = local.graph.client_id
  role_ids       = [local.graph.app_role_ids[var.updated ? "Group.Read.All" : "User.Read.All"]]
}

resource "azuread_application_optional_claims" "worker" {
  application_id = azuread_application_registration.worker.id

  access_token {
    name      = "upn"
    essential = var.updated
  }
}

resource "azuread_application_password" "worker" {
  application_id = azuread_application_registration.worker.id
  display_name   = "Nightly"
}

resource "azuread_application_certificate" "worker" {
  application_id = azuread_application_registration.worker.id
  type           = "AsymmetricX509Cert"
  value          = var.certificate
}

resource "azuread_application_federated_identity_credential" "worker" {
  application_id = azuread_application_registration.worker.id
  display_name   = "deployments"
  audiences      = ["api://AzureADTokenExchange"]
  issuer         = "https://ci.test"
  subject        = var.updated ? "repo:example/worker:release" : "repo:example/worker:main"
}

resource "azuread_service_principal" "worker" {
  client_id = azuread_application_registration.worker.client_id
}

resource "azuread_service_principal_password" "worker" {
  service_principal_id = azuread_service_principal.worker.id
}

resource "azuread_service_principal_certificate" "worker" {
  service_principal_id = azuread_service_principal.worker.id
  type                 = "AsymmetricX509Cert"
  value                = var.certificate
}

resource "azuread_app_role_assignment" "worker" {
  resource_object_id  = local.graph.object_id
  principal_object_id = azuread_service_principal.worker.object_id
  app_role_id         = local.graph.app_role_ids["User.Read.All"]
}
