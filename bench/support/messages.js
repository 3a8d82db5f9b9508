/** Whether a message says that Tenure failed on a file or could not check it, and is no report. */
export function isFailure(message) {
  return ["internalError", "needsTypes", "badSettings"].includes(message.messageId);
}

/** The rule's name without the plugin's, as `//~` marks give it. */
export function ruleOf(message) {
  return message.ruleId?.replace(/^tenure\//, "") ?? "parse-error";
}
