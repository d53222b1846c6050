ecall_add_library(lab
  SOURCES
    analyser.cpp batch.cpp batch_csv.cpp bridge.cpp call.cpp child_process.cpp csv.cpp diagnosis.cpp ends.cpp json.cpp
    loopback.cpp outside_end.cpp small_file.cpp timeline.cpp wording.cpp
    conform/application_ivs.cpp conform/application_psap.cpp conform/baseline.cpp conform/campaigns.cpp conform/case.cpp
    conform/false_alarms.cpp conform/known_answers.cpp conform/outside.cpp conform/registry.cpp conform/runner.cpp
    conform/script.cpp conform/signalling.cpp conform/sounds.cpp conform/steps.cpp conform/timing.cpp
    conform/transfer.cpp conform/watched_ends.cpp
    diagnosis/contents.cpp diagnosis/exchange.cpp diagnosis/line.cpp diagnosis/outcome.cpp diagnosis/procedure.cpp
    live/call.cpp live/desk.cpp live/event.cpp live/event_json.cpp live/event_words.cpp live/log_export.cpp
    live/nmea_input.cpp live/port.cpp live/served_call.cpp live/sip_ivs.cpp live/sip_server.cpp
    network/air_interface.cpp network/defaults.cpp network/describe.cpp network/describe_positioning.cpp
    network/emulator.cpp network/far_end.cpp network/network.cpp network/pcap.cpp network/sip_form.cpp network/story.cpp
    network/story_json.cpp network/usim_json.cpp
    report/call.cpp report/call_html.cpp report/call_plots.cpp report/conform_html.cpp report/conform_json.cpp
    report/conform_junit.cpp report/conform_ladders.cpp report/conform_plots.cpp report/excerpts.cpp report/ladder.cpp
    report/markup.cpp report/media.cpp report/page.cpp report/svg.cpp
    simulator/expectation.cpp simulator/ims.cpp simulator/in_band.cpp simulator/procedures.cpp
    simulator/system_simulator.cpp simulator/test_case.cpp simulator/umts_ecall_cases.cpp
    simulator/ecall_over_ims/cases.cpp simulator/ecall_over_ims/domain_selection.cpp
    simulator/ecall_over_ims/inactivity.cpp simulator/ecall_over_ims/srvcc.cpp
    simulator/positioning/emergency_calls.cpp simulator/positioning/gnss.cpp simulator/positioning/location_requests.cpp
    simulator/positioning/smlc.cpp
  HEADERS analyser.h call.h diagnosis.h json.h loopback.h
  PUBLIC ecall::audio ecall::ivs ecall::modem ecall::msd ecall::psap ecall::psap_desk ecall::sip
  PRIVATE ecall::codecs)
ecall_link_modules(lab kissfft-float)
ecall_link_package(lab fmt::fmt fmt 9)
ecall_link_package(lab PNG::PNG PNG 1.6)
ecall_link_package(lab Threads::Threads Threads)
# Headers take most of the build time, so files are compiled in batches.
set_target_properties(ecall_lab PROPERTIES UNITY_BUILD ON)
