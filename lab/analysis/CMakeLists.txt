ecall_add_library(lab_analysis
  SOURCES analyser.cpp batch.cpp batch_csv.cpp call_audio.cpp call_messages.cpp call_streams.cpp call_table.cpp
          capture_reader.cpp echo.cpp file_json.cpp json.cpp recording.cpp second_pass.cpp steady_tones.cpp
  PUBLIC ecall::audio ecall::lab_diagnosis)
ecall_link_modules(lab_analysis kissfft-float)
