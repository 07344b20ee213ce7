// class: *
// Cloud and snow are taken from the product's quality band. These packs do not look for them.
// pack: fine, fine_rgb
// scheme: cover
// order: 320
// param flagged_share = 0.5
// param flagged_score = 95
MATCH (r:Region {scene: $scene})
WHERE r.qa_cloud > $flagged_share OR r.qa_snow > $flagged_share
RETURN r.id AS id, CASE WHEN r.qa_cloud > $flagged_share THEN 'cloud' ELSE 'snow' END AS name,
  $flagged_score AS score
