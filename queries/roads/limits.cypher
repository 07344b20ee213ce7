// estimate: road_seed_score, road_follow_score, road_neutral_score, road_seed_support, road_coarse_bonus, road_unpaved_penalty, road_settled_share, road_crowding_penalty, road_shore_share, road_gap_m, road_branch_support, road_network_support, road_barred_cost, road_paved_cost, road_deck_cost
// How sure the road tracer must be, and how far it may go unseen. A score says how far a line stands
// out from the clutter around it; support is a sum of scores along a line's pixels.
// pack: satellite, satellite_rgb
// param road_min_score = 1.3  for a seed to start
// param road_min_follow_score = 0.4  for a seed to go on
// param road_break_even_score = 0.9  a seed gains support above this score, and loses it below
// param road_min_seed_support = 15  for a seed to count
// param road_bonus_coarse = 0.1  added to scores at 30 m, where a road fills no pixel; nothing at 10 m
// param road_penalty_unpaved = 0.9  taken from scores far from paving, where lines are mostly field edges and gullies
// param road_min_paved_share = 0.2  of the ground within seven pixels, for none of that to be taken
// param road_penalty_crowded = 0.8  times the mean score around less 0.4, taken from scores: among many lines, one proves less
// param road_max_shore_share = 0.12  of barred ground within seven pixels of a seed; beaches and the rims of clouds are lines too
// param road_max_gap_m = 200  at a road_cost of 1, and never under nine pixels
// param road_min_branch_support = 15  for a dead end or a loop to be kept
// param road_min_network_support = 35  for a connected network to be kept
// param road_min_barred_cost = 5  the road_cost from which ground carries no seed and has a shore, as water does
// param road_max_paved_cost = 0.75  the road_cost up to which ground is paving, which may hide a road for long
// param road_max_deck_cost = 0.2  the road_cost up to which ground is a bridge, which carries a seed on any shore
RETURN $road_min_score AS road_seed_score, $road_min_follow_score AS road_follow_score,
  $road_break_even_score AS road_neutral_score, $road_min_seed_support AS road_seed_support,
  $road_bonus_coarse AS road_coarse_bonus, $road_penalty_unpaved AS road_unpaved_penalty,
  $road_min_paved_share AS road_settled_share,
  $road_penalty_crowded AS road_crowding_penalty, $road_max_shore_share AS road_shore_share,
  $road_max_gap_m AS road_gap_m, $road_min_branch_support AS road_branch_support,
  $road_min_network_support AS road_network_support, $road_min_barred_cost AS road_barred_cost,
  $road_max_paved_cost AS road_paved_cost, $road_max_deck_cost AS road_deck_cost
