// estimate: warn_doubtful_share, warn_unfamiliar_share, warn_class_share
// When the summary and the report warn, as shares of the scene; and how much of such ground a class
// must have for the warning to name it.
// param most_doubtful = 0.3
// param most_unfamiliar = 0.2
// param least_named = 0.03
RETURN $most_doubtful AS warn_doubtful_share, $most_unfamiliar AS warn_unfamiliar_share,
  $least_named AS warn_class_share
