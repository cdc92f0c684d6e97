source: Liang, Qu and Suganthan 2013
functions: [
  cec2014_f1, cec2014_f2, cec2014_f3, cec2014_f4, cec2014_f5, cec2014_f6,
  cec2014_f7, cec2014_f8, cec2014_f9, cec2014_f10, cec2014_f11, cec2014_f12,
  cec2014_f13, cec2014_f14, cec2014_f15, cec2014_f16, cec2014_f17, cec2014_f18,
  cec2014_f19, cec2014_f20, cec2014_f21, cec2014_f22, cec2014_f23, cec2014_f24,
  cec2014_f25, cec2014_f26, cec2014_f27, cec2014_f28, cec2014_f29, cec2014_f30,
]
