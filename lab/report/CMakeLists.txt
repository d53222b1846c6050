ecall_add_library(lab_report
  SOURCES call.cpp call_html.cpp call_plots.cpp conform_evidence.cpp conform_html.cpp conform_json.cpp
          conform_junit.cpp conform_ladders.cpp conform_plots.cpp excerpts.cpp ladder.cpp markup.cpp media.cpp page.cpp svg.cpp
  HEADERS conform.h
  PUBLIC ecall::lab_conform)
ecall_link_modules(lab_report kissfft-float)
ecall_link_package(lab_report PNG::PNG PNG 1.6)
