// An AD8232 heart monitor board on any Arduino, for Sosiego and for the Serial Plotter.
// OUTPUT to A0, LO+ to pin 10, LO- to pin 11, 3.3V to 3.3 V, GND to ground.
// Use a laptop on battery, or a USB isolator.

const int ECG_PIN = A0;
const int LEAD_OFF_PINS[] = {10, 11};
const unsigned long PERIOD_US = 4000;  // 250 samples a second

unsigned long last_us;

void setup() {
  Serial.begin(115200);
  for (int pin : LEAD_OFF_PINS) pinMode(pin, INPUT);
  last_us = micros();
}

void loop() {
  // Counting from the last due time keeps the rate steady, which delay() would not.
  if (micros() - last_us < PERIOD_US) return;
  last_us += PERIOD_US;

  if (digitalRead(LEAD_OFF_PINS[0]) || digitalRead(LEAD_OFF_PINS[1])) {
    Serial.println('!');
  } else {
    Serial.print("ECG:");
    Serial.println(analogRead(ECG_PIN));
  }
}
