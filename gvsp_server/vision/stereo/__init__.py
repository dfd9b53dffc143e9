"""Semi-global stereo matching: a rectified pair in; disparity, confidence and error images out."""
