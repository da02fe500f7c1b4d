"""The sliders, fields and folds that edit the parameters and the look."""
