resource "azuread_user" "ada" {
  user_principal_name = "ada@${local.domain}"
  display_name        = "Ada Example"
  password            = "Fictional-pass-1"
}

resource "azuread_user" "ben" {
  user_principal_name = "ben@${local.domain}"
  display_name        = "Ben Example"
  password            = var.updated ? "Fictional-pass-2" : "Fictional-pass-1"
  given_name          = "Ben"
  surname             = "Example"
  job_title           = var.updated ? "Lead" : "Engineer"
  department          = var.updated ? null : "Research"
  cost_center         = "42"
  division            = "Labs"
  employee_id         = "E2"
  employee_hire_date  = "2020-02-02T08:00:00Z"
  fax_number          = "555 0101"
  business_phones     = ["555 0100"]
  other_mails         = ["ben@home.test"]
  usage_location      = "NO"
  manager_id          = azuread_user.ada.object_id
}

resource "azuread_group" "staff" {
  display_name            = var.updated ? "All staff" : "Staff"
  description             = "Everyone who works here"
  security_enabled        = true
  prevent_duplicate_names = true
  owners                  = var.updated ? [azuread_user.ada.object_id] : [local.caller]
  members                 = var.updated ? [azuread_user.ben.object_id] : [azuread_user.ada.object_id]
}

resource "azuread_group" "project" {
  display_name  = "Project"
  description   = "A Microsoft 365 group"
  types         = ["Unified"]
  mail_enabled  = true
  mail_nickname = "project"
  visibility    = var.updated ? "Public" : "Private"
}

resource "azuread_group" "engineers" {
  display_name     = "Engineers"
  security_enabled = true
  types            = ["DynamicMembership"]
  depends_on       = [azuread_user.ben]

  dynamic_membership {
    enabled = true
    rule    = var.updated ? "user.employeeId -eq \"E2\"" : "user.jobTitle -eq \"Engineer\""
  }
}

resource "azuread_group" "readers" {
  display_name       = "Readers"
  security_enabled   = true
  assignable_to_role = true
}

resource "azuread_group_member" "ben" {
  group_object_id  = azuread_group.readers.object_id
  member_object_id = azuread_user.ben.object_id
}

resource "azuread_directory_role" "reader" {
  display_name = "Global Reader"
}

resource "azuread_directory_role_assignment" "readers" {
  role_id             = "f2ef992c-3afb-46b9-b7cf-a126ee74c451" # Global Reader
  principal_object_id = azuread_group.readers.object_id
  depends_on          = [azuread_directory_role.reader]
}
