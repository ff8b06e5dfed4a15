import { attribute, resourceSchema } from '../protocol/attribute.js';

const KINDS = ['User', 'Group'];
const mutability = 'immutable';

export const MEMBERS = attribute('members', 'The users and groups that are direct members.', {
  multiValued: true,
  subAttributes: [
    attribute('value', "The member's id.", { mutability }),
    attribute('$ref', "The member's URL.", {
      mutability,
      type: 'reference',
      referenceTypes: KINDS,
    }),
    attribute('type', 'What the member is.', { mutability, canonicalValues: KINDS }),
  ],
});

export const GROUP_SCHEMA = resourceSchema({
  id: 'urn:ietf:params:scim:schemas:core:2.0:Group',
  name: 'Group',
  description: 'A group of the directory.',
  attributes: [
    attribute('displayName', "The group's name.", { required: true, uniqueness: 'server' }),
    MEMBERS,
  ],
});
