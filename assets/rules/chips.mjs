export const RuleChips = () => null;
