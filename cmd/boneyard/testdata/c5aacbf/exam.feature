Feature: Exam
  Background:
    Given 1 Boney server
  Scenario: Boney
    When in slot 1 client 7 proposes 4 for slot 1
    Then no rule is broken
  @exam
  Scenario: Topsecret
    Given 1 bank server
    When in slot 1 client 7 deposits 5
    Then the final balance is 5
