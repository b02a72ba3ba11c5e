# Most of the time to compile HiGHS goes to reading the same headers again, so its sources are compiled in batches.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 24)
